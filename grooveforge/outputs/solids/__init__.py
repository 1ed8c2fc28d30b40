"""Parts and assemblies as meshes and as STEP, in millimetres. A part's front face is at Z0."""
