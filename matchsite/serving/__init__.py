"""The processes behind `matchsite serve`."""
