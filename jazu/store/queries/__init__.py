"""SQL that only reads. It is the one part of the store that the bot, the console and the commands may import."""
