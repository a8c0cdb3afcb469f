"""What every subject needs: errors, checks on numbers and shapes, and root finding."""
