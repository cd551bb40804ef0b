"""How the tests start ranks."""

import os

# Naming the transport saves Open MPI a search for others.
MPIRUN = "--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader"
# Open MPI itself leaks.
ENVIRONMENT = os.environ | {"ASAN_OPTIONS": "exitcode=99:detect_leaks=0"}
