"""Many estimates at once: sweeps, groups, specification curves and simulations."""
