#pragma once
/// Runs the built program as a user would.

#include <cstdlib>
#include <nlohmann/json.hpp>
#include <sys/wait.h>

#include "support/files.hpp"

namespace program {

using Json = nlohmann::json;

struct Run {
  int status;
  std::string out, error;
  Json summary;  ///< Null if none was written.
};

/// A scratch folder, which is the program's working folder.
class Desk : public support::Scratch {
 public:
  [[nodiscard]] Run call(const std::string& arguments) const {
    const std::string command =
        "cd '" + *this / "" + "' && '" SPRAYKIN_PROGRAM "' " + arguments + " >out.txt 2>error.txt";
    const int status = std::system(command.c_str());
    const std::string summary = output("summary.json");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, support::read_file(*this / "out.txt"),
            support::read_file(*this / "error.txt"),
            summary.empty() ? Json() : Json::parse(summary)};
  }

  [[nodiscard]] Run run(const std::string& job, const std::string& options = "") const {
    write("job.yaml", job);
    return call("run job.yaml " + options);
  }

  [[nodiscard]] std::string output(const std::string& name) const {
    return support::read_file(*this / ("spraykin-out/" + name));
  }
};

inline const std::string small_job = R"(robot:
  model: ur5e
  start: [2.9, -1.3, 1.9, -2.2, -1.57, 0]
part:
  plane: 0
  xyz: [0.5, 0, -0.1]
path:
  raster: {spacing: 0.05, area: {min: [0, 0], max: [0.1, 0.05]}}
spray:
  speed: 0.25
gun: {fan_width: 0.1}
)";

}  // namespace program
