"""GeoPackage, Shapefile, DXF, OSM and projected coordinates. They need the extra `gis`."""
