"""What a user starts: the command line, the installer and Mesquite."""
