@rem Electron ends at once if an argument follows one that looks like a URL, unless "--" comes first.
@"%~dp0..\Boresight.exe" -- %*
