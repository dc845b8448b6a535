#include "writers/certificate.hpp"

#include <filesystem>

#include "base/files.hpp"
#include "writers/setup.hpp"

namespace hs {

void expect_room_for_certificate(const std::string& directory, const Problem& problem) {
  expect_writable_directory(directory);
  expect_no_input_among({directory + "/model.aig", directory + "/witness.aig", directory + "/proof.smt2"}, problem,
                        "the certificate");
}

void write_certificate(const std::string& directory, const Result& result) {
  if (!result.certificate && result.smt_lib.empty()) return;
  const std::filesystem::path folder = directory;
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  if (!result.smt_lib.empty()) write_file(folder / "proof.smt2", result.smt_lib);
  if (!result.certificate) return;
  write_file(folder / "model.aig", result.certificate->model);
  write_file(folder / "witness.aig", result.certificate->witness);
}

}  // namespace hs
