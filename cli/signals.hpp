#pragma once

#include <atomic>

namespace hs::cli {

/// Takes over SIGINT, SIGTERM and, except under nohup, SIGHUP. Each then ends the process as usual, but only after
/// its children and scratch files are gone. Call before any other thread starts.
void watch_signals();

/// From now on, the first of those signals only raises this flag.
const std::atomic<bool>& catch_interrupts();

}  // namespace hs::cli
