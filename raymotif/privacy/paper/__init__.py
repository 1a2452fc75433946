"""The measurements that only the method `paper` makes."""
