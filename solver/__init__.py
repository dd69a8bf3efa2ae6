"""The slab model and all mechanics, in kN and m throughout. Opens no file and prints nothing."""
