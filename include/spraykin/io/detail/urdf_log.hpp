#pragma once
/// urdfdom tells why it failed only through console_bridge, whose handler is process-wide.

#include <algorithm>
#include <console_bridge/console.h>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace spraykin::detail {

/// While it lives, collects this thread's errors and keeps its messages off the terminal. Messages
/// of other threads go to the host's handler as before.
class UrdfLog final : public console_bridge::OutputHandler {
 public:
  UrdfLog() {
    console_bridge::useOutputHandler(this);
    console_bridge::setLogLevel(std::min(host_level_, console_bridge::CONSOLE_BRIDGE_LOG_ERROR));
  }
  UrdfLog(const UrdfLog&) = delete;
  UrdfLog& operator=(const UrdfLog&) = delete;
  ~UrdfLog() override {
    console_bridge::setLogLevel(host_level_);
    // Twice, or console_bridge keeps a pointer to this object as its "previous" handler.
    console_bridge::useOutputHandler(host_);
    console_bridge::useOutputHandler(host_);
  }

  void log(const std::string& text, console_bridge::LogLevel level, const char* file,
           int line) override {
    if (std::this_thread::get_id() != thread_) {
      if (host_ != nullptr && level >= host_level_) host_->log(text, level, file, line);
    } else if (level >= console_bridge::CONSOLE_BRIDGE_LOG_ERROR) {
      errors_.push_back(text);
    }
  }

  [[nodiscard]] const std::vector<std::string>& errors() const noexcept { return errors_; }

 private:
  static std::mutex& one_at_a_time() {
    static std::mutex mutex;
    return mutex;
  }

  std::lock_guard<std::mutex> lock_{one_at_a_time()};
  std::thread::id thread_ = std::this_thread::get_id();
  console_bridge::OutputHandler* host_ = console_bridge::getOutputHandler();
  console_bridge::LogLevel host_level_ = console_bridge::getLogLevel();
  std::vector<std::string> errors_;
};

}  // namespace spraykin::detail
