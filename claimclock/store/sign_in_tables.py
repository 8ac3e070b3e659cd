"""The tables of second factors and of the company's identities."""
