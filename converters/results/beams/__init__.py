"""What is drawn and tabled for each beam, in no particular format."""
