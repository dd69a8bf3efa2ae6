"""The heterosis plate element and elastic analysis."""
