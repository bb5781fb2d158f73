"""Running episodes, here or on workers, and estimating from them."""
