#include "writers/certificate.hpp"

#include <filesystem>

#include "base/files.hpp"
#include "writers/setup.hpp"

namespace hs {

void expect_room_for_certificate(const std::string& directory, const Problem& problem) {
  expect_writable_directory(directory);
  expect_no_input_among({directory + "/model.aig", directory + "/witness.aig"}, problem, "the certificate");
}

void write_certificate(const std::string& directory, const Result& result) {
  if (!result.certificate) return;
  const std::filesystem::path folder = directory;
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  write_file(folder / "model.aig", result.certificate->model);
  write_file(folder / "witness.aig", result.certificate->witness);
}

}  // namespace hs
