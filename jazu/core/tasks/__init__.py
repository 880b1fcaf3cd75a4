"""What a volunteer is handed, and what they may give back."""
