"""What an expert would write without erpmeter."""
