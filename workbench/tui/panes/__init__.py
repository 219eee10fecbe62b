"""The five panes. Each watches the state and sends it intents; none knows another."""
