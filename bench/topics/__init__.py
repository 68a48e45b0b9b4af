"""One benchmark or cross-check in each module; bench/run starts them."""
