"""What the mzML and mzXML readers share: safe XML, binary arrays, and sorting scans to streams."""
