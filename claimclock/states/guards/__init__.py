"""Why a step may not be taken. Each guard gives its reason, its clause and what would allow the step."""
