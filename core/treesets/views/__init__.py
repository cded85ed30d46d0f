"""Pictures and the state behind them. A view takes events and returns a scene."""
