"""One unit's best plan at given hourly prices of energy and reserve, exact under ramps."""
