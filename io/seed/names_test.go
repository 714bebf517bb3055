package seed

import (
	"os/exec"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// writeFiles runs a script in a new working folder. There write(name, ...) saves
// datasets, and x, y and the eight fields are those of the ramp's middle plane.
func writeFiles(t *testing.T, script string) {
	t.Helper()
	const python = "/usr/bin/python3"
	if exec.CommandContext(t.Context(), python, "-c", "import importlib.util as u; assert u.find_spec('h5py')").Run() != nil {
		t.Skip("h5py is not installed")
	}
	t.Chdir(t.TempDir())
	const prelude = `
import h5py, numpy as np
x, y, z = (np.arange(8) + 0.5)/2, (np.arange(4) + 0.5)/2 - 1, 2.5
X, Y = np.meshgrid(x, y)
rho, p, v, B = 9 + X + 2*Y + 3*z + X*Y*z, 1 + X, np.array([Y/4, X/8, z/9 + 0*X]), [X*Y, Y*z, -X]
u = v/np.sqrt(1 - (v**2).sum(axis=0))
def write(name, **datasets):
    with h5py.File(name + ".h5", "w") as f:
        f.update(datasets)
`
	if out, err := exec.CommandContext(t.Context(), python, "-c", prelude+script).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

func TestNamesOfOtherCodesAreRead(t *testing.T) {
	writeFiles(t, `
write("bare", P=p.astype("f4"), Bx=B[0], time=[0.5], notes=[1, 3, 2])
write("ours", x=x, y=y, X=0*X, p=p, prs=2*p, B1=B[0])
write("capitals", X=x, Y=y, P=p, BX=B[0])
write("meshgrid", X=X, Y=Y, p=p, B1=B[0])
write("pluto", x1=x, x2=y, rho=rho, prs=p, vx1=v[0], vx2=v[1], vx3=v[2], Bx1=B[0], Bx2=B[1], Bx3=B[2])
write("athena", x1v=x, x2v=y, x1f=np.arange(9)/2, rho=rho, press=p, vel1=u[0], vel2=u[1], vel3=u[2], Bcc1=B[0], Bcc2=B[1], Bcc3=B[2])
write("planar", x=x, y=y, u1=u[0], u2=u[1])
`)
	// The mesh covers a part of the file, so that stretched data are wrong.
	const part, two = " mesh.cells=[4,3,1] mesh.lower=[1,-1,2] mesh.upper=[3,0.5,3]", " initial.from_file=p,B1"
	for _, overrides := range []string{
		"bare.h5 mesh.cells=[4,2,3]" + two, "ours.h5" + part + two, "capitals.h5" + part + two, "meshgrid.h5" + part + two,
		"pluto.h5" + part, "athena.h5" + part, "athena.h5 initial.from_file=v2" + part,
	} {
		if got := seedError(t, rampCase(t, "initial.file="+overrides), rampCase(t, "")); !(got < 1e-13) {
			t.Errorf("%s: the error is %g", overrides, got)
		}
	}
	c := rampCase(t, "initial.file=planar.h5 initial.from_file=v1,v2"+part)
	site := siteOf(c.Problem.Mesh, [3]int{3})
	got, want := seeded(t, c, whole(c))(site).V, c.Problem.Initial(site).V
	if !floats.EqualApprox(got[:], want[:], 1e-14) {
		t.Errorf("with v3 from its formula the velocity is %v, want %v", got, want)
	}
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	writeFiles(t, `
write("unknown", xc=x, yc=y, rho=rho)
write("half", x=x, height=y[::-1], rho=rho)
write("faces", x1f=np.arange(9)/2, rho=rho)
write("line", position=x, rho=rho[0])
write("twice", X=x, x1=x + 1, rho=rho)
write("conserved", dens=rho)
write("transposed", rho=rho.T)
write("blocks", prim=np.ones((5, 1, 1, 4, 8)), LogicalLocations=[[0, 0, 0]])
write("groups", **{"Timestep_3/vars/rho": rho, "cell_coords/X": X})
`)
	for name, want := range map[string]string{
		"unknown": "/xc may be coordinates", "half": "no cell centres /y", "faces": "/x1f", "line": "/position",
		"twice": "X and x1", "conserved": "no rho", "transposed": "x is the last index", "blocks": "Athena++", "groups": "/Timestep_3/vars",
	} {
		wantRefusal(t, rampCase(t, "initial.from_file=rho mesh.cells=[8,4,1] initial.file="+name+".h5"), want)
	}
}
