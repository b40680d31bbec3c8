"""`python -m rbd`, for machines on which another program is called rbd."""

from rbd.cli import run

if __name__ == "__main__":
    run()
