<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rvsim" tests="3" failures="1" errors="1" time="0.750">
  <testsuite name="rvsim" tests="3" failures="1" errors="1" time="0.750" skipped="0">
    <properties><property name="rvsim.schema" value="1"/></properties>
    <testcase name="absent.elf" classname="rvsim" time="0.000">
      <error type="setup" message="no such file">no such file&#xA;reproduce: rvsim run absent.elf&#xA;</error>
    </testcase>
    <testcase name="io/hello.elf" classname="io" time="0.500">
      <failure type="exit_code" message="exited with code 3, expected code 0">exited with code 3, expected code 0&#xA;line 2 expected: &#34;a&#34;&#xA;line 2 actual:   &#34;b&#34;&#xA;reproduce: rvsim run io/hello.elf&#xA;</failure>
      <system-out>&lt;1&gt;&#xA;b&#xA;</system-out>
      <system-err>oops&#xA;</system-err>
    </testcase>
    <testcase name="sort.elf" classname="rvsim" time="0.250"></testcase>
  </testsuite>
</testsuites>
