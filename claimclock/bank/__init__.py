"""Payment orders for the bank, and its statements, in the 1CClientBankExchange format."""
