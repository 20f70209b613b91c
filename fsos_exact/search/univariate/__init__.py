"""Goals in one real or circle variable, which are always decided."""
