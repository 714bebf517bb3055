package seed

import (
	"math"
	"testing"

	"rmhd/decomp"
	"rmhd/solver"
)

const (
	stretched = "mesh.cells=[12,10,8] mesh.map.x=exp(s) mesh.map.z=sinh(s) "
	// Fields that are odd across the axis grow with r there, as smooth ones do.
	cylinder = "mesh.geometry=cylindrical boundary.x=[axis,outflow] initial=auto initial.rho=2+z initial.p=1 " +
		"initial.v1=x/9 initial.v2=x*z/20 initial.v3=z/9 initial.B2=x initial.B3=2 "
	sphere = "mesh.geometry=spherical mesh.lower=[1,0,0] mesh.upper=[4,pi,1] boundary.y=axis initial=auto initial.rho=x initial.p=1 initial.v1=x/9 "
)

func TestRampIsReproducedOnUnevenCells(t *testing.T) {
	const inner = "mesh.lower=[0.5,-0.7,2.2] mesh.upper=[3,0.5,2.8] "
	for _, c := range []struct {
		file, mesh string
		tolerance  float64
	}{
		{stretched, stretched, 0},
		{stretched, inner, 1e-13},
		{"", stretched + inner, 1e-13},
		{stretched, inner + "mesh.cells=[20,9,1] mesh.map.x=log mesh.map.y=s+s^2/2", 1e-13},
		{cylinder + "mesh.cells=[6,1,4]", cylinder + "mesh.cells=[40,1,4] mesh.upper=[3,1,3]", 1e-13},
		{cylinder + "mesh.cells=[9,1,4] mesh.map.x=exp(s)", cylinder + "mesh.cells=[40,1,2] mesh.upper=[3,1,3]", 1e-13},
		{sphere + "mesh.cells=[32,1,1] mesh.map.x=log", sphere + "mesh.cells=[8,6,1]", 1e-13},
	} {
		if got := seedError(t, rampCase(t, c.mesh, save(t, rampCase(t, c.file))), rampCase(t, c.mesh)); !(got <= c.tolerance) {
			t.Errorf("%q from %q: the error is %g", c.mesh, c.file, got)
		}
	}
}

func TestUnevenCellsWrap(t *testing.T) {
	const wave = "initial=auto initial.rho=2+sin(pi*x/2) initial.p=1 boundary.x=periodic "
	coarse := rampCase(t, wave+"mesh.cells=[32,1,1] mesh.map.x=s+sin(2*pi*s)/20")
	widest := coarse.Problem.Mesh.Face(0, 1)
	fine := rampCase(t, wave+"mesh.cells=[256,1,1] initial.from_file=rho", save(t, coarse))
	if got, bound := seedError(t, fine, rampCase(t, wave)), widest*widest/8*math.Pi*math.Pi/4; !(got <= bound) {
		t.Errorf("the error is %g, above %g", got, bound)
	}
}

func TestPlainFilesOnUnevenAndCurvedCells(t *testing.T) {
	writeFiles(t, `
x = np.array([0.04, 0.3, 0.5, 1.5, 1.7, 3.9])
X, Y = np.meshgrid(x, y)
write("uneven", x=x, y=y, p=1 + X, B1=X*Y)
z = np.array([2.1, 2.2, 2.5, 2.9])
R, Z = np.meshgrid(x, z)
write("rz", r=x, z=z, rho=2 + Z, B2=R)
write("xz", x=R, z=Z, rho=2 + Z, B2=R)
write("rtheta", r=x, theta=np.arange(4)*np.pi/3, rho=R, v1=R/9)
write("falling", x=x[::-1], y=y, p=1 + X, B1=X*Y)
`)
	const inCylinder = cylinder + "mesh.cells=[30,1,3] mesh.upper=[3,1,3] initial.from_file=rho,B2"
	for file, mesh := range map[string]string{
		"uneven.h5": "mesh.cells=[7,3,1] mesh.upper=[3,0.5,3] initial.from_file=p,B1",
		"rz.h5":     inCylinder, "xz.h5": inCylinder,
		"rtheta.h5": sphere + "mesh.cells=[8,6,1] initial.from_file=rho,v1",
	} {
		if got := seedError(t, rampCase(t, mesh, "initial.file="+file), rampCase(t, mesh, "initial.file="+file)); !(got < 1e-13) {
			t.Errorf("%s: the error is %g", file, got)
		}
	}
	wantRefusal(t, rampCase(t, "initial.file=falling.h5"), "x[1] = 1.7")
	wantRefusal(t, rampCase(t, inCylinder, "initial.file=uneven.h5"), "with the centres /r and /z")
	wantRefusal(t, rampCase(t, inCylinder, "initial.file=rtheta.h5", "initial.from_file=rho"), "/theta may be coordinates")
	wantRefusal(t, rampCase(t, sphere+"mesh.cells=[8,6,1] initial.file=rz.h5"), "with the centres /r and /theta")
}

func TestAnotherGeometryIsRefused(t *testing.T) {
	wantRefusal(t, rampCase(t, "", save(t, rampCase(t, cylinder+"mesh.cells=[6,1,4]"))), "its mesh is cylindrical, and the case's is cartesian")
}

func TestTracersComeFromTheFileOrKeepTheirFormula(t *testing.T) {
	file := save(t, rampCase(t, stretched+"physics.tracers=vapour initial.vapour=0.1+0.2*(noise(1)>0)"))
	c := rampCase(t, "mesh.cells=[21,13,9] physics.tracers=[jet,vapour]", file)
	c.Problem.Tracers[0].Initial = func(site solver.Site) float64 { return site.X }
	reference, err := Problem(c, whole(c))
	if err != nil {
		t.Fatal(err)
	}
	layout, low, high := decomp.Layout{Mesh: c.Problem.Mesh, Ranks: [3]int{3, 2, 2}}, 0.1, 0.2
	high += low
	seen := map[float64]bool{}
	for rank := range 12 {
		p, err := Problem(c, layout.Block(rank))
		if err != nil {
			t.Fatal(err)
		}
		for _, site := range sitesOf(layout.Mesh, layout.Block(rank)) {
			got := valueOf(p, "vapour", site)
			if seen[got] = true; !(got >= low && got <= high) || got != valueOf(reference, "vapour", site) || valueOf(p, "jet", site) != site.X {
				t.Fatalf("rank %d has %v and %v in cell %v", rank, got, valueOf(p, "jet", site), site.Cell)
			}
		}
	}
	if !seen[low] || !seen[high] || valueOf(c.Problem, "vapour", solver.Site{}) != 0 || Resumed(c).Project {
		t.Errorf("%d values were seen; or the case was changed, or a restart projects", len(seen))
	}
	wantRefusal(t, rampCase(t, "physics.tracers=[jet,vapour] initial.from_file=rho,jet,vapour", file), "but no jet")
}

func TestPLUTOsCurvedGeometries(t *testing.T) {
	writeFiles(t, `
z = 2 + (np.arange(4) + 0.5)/4
R, Z = np.meshgrid(x, z)
shared = dict(rho=2 + Z, prs=1 + 0*Z, vx1=R/9, Bx1=0*Z)
cylindrical = dict(shared, vx2=Z/9, vx3=R*Z/20, Bx2=2 + 0*Z, Bx3=R)
polar = dict(shared, vx3=Z/9, vx2=R*Z/20, Bx3=2 + 0*Z, Bx2=R)
write("renamed", r=x, z=z, **cylindrical)
write("copied", X=R.astype("f4"), Y=Z.astype("f4"), Z=0*Z, **cylindrical)
write("polar", x1=x, x3=z, **{name: a[:, None, :] for name, a in polar.items()})
write("squeezed", x1=x, x3=z, **polar)
write("line", x1=x, **{name: a[0] for name, a in polar.items()})
R, T = np.meshgrid(np.geomspace(0.9, 4.4, 12), (np.arange(6) + 0.5)*np.pi/6)
write("sphere", X=(R*np.sin(T)).astype("f4"), Y=(R*np.cos(T)).astype("f4"), Z=0*R, rho=R + T, vx2=R/9)
write("disc", X=R*np.cos(T), Y=R*np.sin(T), rho=R, prs=R)
`)
	const inCylinder, onSphere = cylinder + "mesh.cells=[6,1,2] mesh.upper=[3,1,3]", sphere + "mesh.cells=[8,6,1] "
	for _, file := range []string{"renamed", "copied", "polar", "squeezed"} {
		c := rampCase(t, inCylinder, "initial.from_file=rho,p,v1,v2,v3,B1,B2,B3", "initial.file="+file+".h5")
		if got := seedError(t, c, rampCase(t, inCylinder)); !(got < 1e-13) {
			t.Errorf("%s: the error is %g", file, got)
		}
	}
	c := rampCase(t, onSphere+"initial.from_file=rho,v2 initial.file=sphere.h5")
	if got := seedError(t, c, rampCase(t, onSphere+"initial.rho=r+theta initial.v2=r/9")); !(got < 1e-6) {
		t.Errorf("on a sphere the error is %g", got)
	}
	wantRefusal(t, rampCase(t, inCylinder, "initial.from_file=v2", "initial.file=line.h5"), "along phi or z")
	for _, mesh := range []string{"", onSphere} {
		wantRefusal(t, rampCase(t, mesh+"initial.from_file=rho initial.file=disc.h5"), "r sin(theta)")
	}
}
