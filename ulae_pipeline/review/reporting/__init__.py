"""The selected reserve in the forms that the statement and the auditor ask for."""
