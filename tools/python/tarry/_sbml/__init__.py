"""SBML models as specs. libSBML reads the file, and is imported only here."""
