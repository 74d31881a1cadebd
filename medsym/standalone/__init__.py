"""The second checker, which `medsym checker` prints. No part of medsym imports it."""
