"""What is said about results, and the units that it is shown in."""
