#include "writers/certificate.hpp"

#include <filesystem>

#include "base/files.hpp"

namespace hs {

void write_certificate(const std::string& directory, const Problem& problem, const Result& result) {
  if (!result.certificate) return;
  const std::filesystem::path folder = directory;
  std::error_code ignored;
  for (const Quantifier& quantifier : problem.prefix) {
    for (const char* name : {"model.aig", "witness.aig"}) {
      if (std::filesystem::equivalent(folder / name, quantifier.model->path, ignored))
        throw InputError("the certificate would overwrite this model; give another directory", quantifier.model->path);
    }
  }
  std::filesystem::create_directories(folder, ignored);
  write_file(folder / "model.aig", result.certificate->model);
  write_file(folder / "witness.aig", result.certificate->witness);
}

}  // namespace hs
