from claimclock.cli import main

main()
