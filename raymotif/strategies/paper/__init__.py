"""`paper`: the mechanism of Peng and Xu (COLT 2025), with its privacy holes closed."""
