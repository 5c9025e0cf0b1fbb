"""Control polygons that join two given ends."""
