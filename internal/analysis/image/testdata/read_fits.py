"""Check with astropy that a FITS map holds what the table of the same map does."""

import sys
import warnings

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

warnings.simplefilter("error")
table = np.genfromtxt(sys.argv[2], delimiter=",", names=True)
with fits.open(sys.argv[1]) as file:
    file.verify("exception")
    header, cube = file[0].header, file[0].data
    wcs = WCS(header)
    assert list(wcs.wcs.ctype) == ["XOFFSET", "YOFFSET", "STOKES"], wcs
    # What ehtim needs.
    assert len(cube) == 4 and not cube[3].any() and header["OBSRA"] == header["OBSDEC"] == 0
    plane, row, column = np.indices(cube.shape)
    x, y, stokes = wcs.pixel_to_world_values(column, row, plane)
    for i, name in enumerate("IQU"):
        assert np.array_equal(cube[i].ravel(), table[name]), name
        assert np.all(stokes[i] == i + 1)
        np.testing.assert_allclose(x[i].ravel(), table["x"], rtol=0, atol=1e-13)
        np.testing.assert_allclose(y[i].ravel(), table["y"], rtol=0, atol=1e-13)
    print(*(header[key] for key in ("THETA", "PHI", "ALPHA", "BEAMFWHM", "SIMTIME")), "".join(header["COMMENT"]))
