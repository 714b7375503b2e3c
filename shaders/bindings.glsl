// Binding numbers in the layout that all pipelines share (src/gpu/pipeline.rs), counted within each kind.
#ifndef BINDINGS_GLSL
#define BINDINGS_GLSL

#define UNIFORM(n) binding = (n)
#define SAMPLED(n) binding = (2 + (n))
#define STORAGE(n) binding = (12 + (n))
#define BUFFER(n) binding = (16 + (n))
#define TEXELS(n) binding = (24 + (n))

#endif
