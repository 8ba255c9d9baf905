"""StateGraph: its controls and its picture."""
