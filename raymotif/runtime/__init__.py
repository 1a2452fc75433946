"""All that knows Ray: start-up, the coordinator, repetition actors and tasks. Ray is imported lazily."""
