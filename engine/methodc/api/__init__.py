"""What `import methodc` offers. Import it from there: these modules' names are private."""
