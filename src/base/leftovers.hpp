#pragma once

#include <sys/types.h>

#include <cstddef>
#include <functional>
#include <string>

/// The child processes and scratch files that exist just now, so that a process which must end at once, with threads
/// still at work, can leave none behind.
namespace hs::leftovers {

/// Calls `create`, and notes the child that it starts, unless that is negative.
pid_t start_child(const std::function<pid_t()>& create);
/// Call when it has ended, and before it is reaped, as its number may then go to another process.
void forget_child(pid_t child);
/// Asks a child to end, gives it a moment to clear up, and then kills it and its descendants.
void end_child(pid_t child);

/// Calls `create`, and notes the file or directory whose path it gives.
std::string create_path(const std::function<std::string()>& create);
/// Removes it, if it is still there.
void remove_path(const std::string& path);

/// The resident memory of this process, its children and their descendants.
[[nodiscard]] std::size_t resident_mebibytes();

/// Ends every child and removes every path. Any other thread that then calls these functions waits for ever.
void clear_for_exit();

}  // namespace hs::leftovers
