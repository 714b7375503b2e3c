// Bicubic reading of a still hole's tables. A sampler's 8-bit weights would cost minutes of arc.

readonly buffer Tables { vec4 tables[]; };

// The first of the four nodes around `place`, on an axis of `count`, and their weights.
int stencil(float place, int count, out vec4 weights) {
    place = clamp(place, 0.0, float(count - 1));
    int first = clamp(int(place), 1, count - 3) - 1;
    vec4 d = place - first - vec4(0, 1, 2, 3);
    weights = d.yxxx * d.zzyy * d.wwwz * vec4(-1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0);
    return first;
}

vec4 along_row(int at, vec4 weights) { return mat4(tables[at], tables[at + 1], tables[at + 2], tables[at + 3]) * weights; }

// The value at (column, row) of a block of `size` that begins at `origin` and whose rows are `stride` apart.
vec4 bicubic(int origin, int stride, ivec2 size, vec2 place) {
    vec4 across, down;
    int at = origin + stencil(place.x, size.x, across) + stride * stencil(place.y, size.y, down);
    return along_row(at, across) * down.x + along_row(at + stride, across) * down.y
        + along_row(at + 2 * stride, across) * down.z + along_row(at + 3 * stride, across) * down.w;
}
