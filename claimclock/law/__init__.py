"""What holds for every insurer: the production calendar, the counting of terms, the key rate and the statutes."""
