"""The methods of proof, one a file."""
