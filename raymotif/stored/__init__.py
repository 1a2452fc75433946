"""The three formats that outlive a run, each with a version: ledger, receipt and saved measurements."""
