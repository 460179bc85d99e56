"""The checker's own reader of SMT-LIB 2.6 scripts: from `syntax`, by way of `expressions`, to `script`."""
