"""The Solution that each kind of witness gives."""
