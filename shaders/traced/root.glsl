// Finds the root of a rising function by secants, which are kept inside the bracket once there is one.

#include "common/maths.glsl"

const float UNBOUNDED = 1e9;

struct RootSearch {
    // Where to evaluate the function next.
    float x;
    float slope;
    // The root lies between these.
    float low;
    float high;
    // The last step, and the value from which it was taken.
    float step;
    float value;
};

RootSearch search_from(float x, float slope) { return RootSearch(x, slope, -UNBOUNDED, UNBOUNDED, 0.0, 0.0); }

// Takes the function's `value` at `search.x`, and moves on by at most `longest_step`.
void advance(inout RootSearch search, float value, float longest_step) {
    if (value < 0.0) search.low = search.x;
    else search.high = search.x;
    float secant = search.step == 0.0 ? search.slope : (value - search.value) / search.step;
    search.slope = is_above(secant, 0.0) ? secant : 0.5 * search.slope;
    float next = search.x + clamp(-value / search.slope, -longest_step, longest_step);
    // Secants can creep along one side of a sharp bend. Halving the bracket ends that.
    bool is_bracketed = search.high - search.low < 0.5 * UNBOUNDED;
    bool is_slow = search.step != 0.0 && abs(value) > 0.7 * abs(search.value);
    if (is_bracketed && (next < search.low || next > search.high || is_slow)) next = 0.5 * (search.low + search.high);
    search.step = next - search.x;
    search.value = value;
    search.x = next;
}
