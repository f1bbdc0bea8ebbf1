"""From areas to concentrations."""
