fn main() {
    // `include_dir!` does not notice files that are added or removed.
    println!("cargo::rerun-if-changed=constructs");
    println!("cargo::rerun-if-changed=languages");
    println!("cargo::rerun-if-changed=mistakes");
}
