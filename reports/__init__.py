"""Results as JSON, workbook and PDF."""
