#include <gtest/gtest.h>

#include <cstdlib>

#include "base/thread.hpp"

int main(int argc, char** argv) {
  // Seeded and quick, unless RC_PARAMS asks for another run.
  setenv("RC_PARAMS", "seed=1 max_success=150", 0);
  testing::InitGoogleTest(&argc, argv);
  int status = 0;
  hs::on_deep_stack([&] { status = RUN_ALL_TESTS(); });
  return status;
}
