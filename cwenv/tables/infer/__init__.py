"""Look at a table and choose its layout. Every guess is made here, with its reason."""
