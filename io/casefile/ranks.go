package casefile

// TOMLForAnyRanks is TOML without mesh.ranks, which changes no result. Snapshots
// hold this text, so that their bytes do not depend on how the mesh was split.
func (c *Case) TOMLForAnyRanks() string { return c.resolved.Without("mesh.ranks").TOML() }
