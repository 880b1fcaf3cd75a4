"""Volunteers, their records, and their chats with the bot."""
