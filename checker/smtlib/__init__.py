"""The checker's own reader of SMT-LIB 2.6 scripts: `syntax`, then `sorts` and `expressions`, then `script`."""
