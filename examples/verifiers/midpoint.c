// The midpoint of two indices lies between them, and computing it does not overflow.
#include <assert.h>

int nondet_int(void);

int midpoint(int low, int high) { return low + (high - low) / 2; }

int main(void) {
  int low = nondet_int(), high = nondet_int();
  if (0 <= low && low <= high) {
    int middle = midpoint(low, high);
    assert(low <= middle && middle <= high);
  }
}
