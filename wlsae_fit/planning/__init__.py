"""From a goal and its limits to a schedule of depths and shots."""
