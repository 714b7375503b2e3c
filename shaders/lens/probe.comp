// Answers `kerrscope probe`.
#version 460

#include "lens/probe.glsl"
