{%- for line in bench.header.lines() -%}
--{% if !line.is_empty() %} {{ line }}{% endif %}
{% endfor %}
library ieee;
use ieee.std_logic_1164.all;

entity {{ bench.name }}_tb is
end entity;

architecture bench of {{ bench.name }}_tb is
  constant N       : positive := {{ bench.inputs }};
  constant VECTORS : positive := {{ bench.vectors.len() }};
{%- if bench.latency > 0 %}
  constant LATENCY : positive := {{ bench.latency }};
{%- endif %}

  -- A vector takes WORDS rows, lowest bits first. A row is the expected y and WIDTH bits of x.
  constant WORDS : positive := {{ bench.words() }};
  constant WIDTH : positive := {{ bench.width() }};
  type row is record
    expected : std_logic;
    bits     : std_logic_vector(WIDTH - 1 downto 0);
  end record;
  type row_list is array (0 to VECTORS * WORDS - 1) of row;
  constant ROWS : row_list := (
{%- for row in bench.rows() %}
    ('{{ row.y }}', X"{{ row.digits }}"){% if !loop.last %},{% endif %}
{%- endfor %}
  );

  signal x : std_logic_vector(N - 1 downto 0);
  signal y : std_logic;
{%- if bench.latency > 0 %}
  signal clk, en : std_logic := '0';
{%- endif %}
begin
  dut : entity work.{{ bench.name }} port map ({% if bench.latency > 0 %}clk => clk, en => en, {% endif %}x => x, y => y);

  process
    variable loaded : std_logic_vector(WORDS * WIDTH - 1 downto 0);
{%- if bench.latency > 0 %}
    variable enabled_edges : natural := 0;
{%- endif %}

    procedure load(index : natural) is
    begin
      for word in 0 to WORDS - 1 loop
        loaded((word + 1) * WIDTH - 1 downto word * WIDTH) := ROWS(index * WORDS + word).bits;
      end loop;
    end procedure;

    procedure check(index : natural) is
    begin
      assert y = ROWS(index * WORDS).expected
        report "FAIL: vector " & integer'image(index) & " gives y = " & std_logic'image(y)
          & ", expected " & std_logic'image(ROWS(index * WORDS).expected)
        severity failure;
    end procedure;
{%- if bench.latency > 0 %}

    -- One clock cycle. On both sides of the edge, y must be the result that is due.
    procedure cycle is
    begin
      wait for 10 ns;
      if enabled_edges >= LATENCY then
        check(enabled_edges - LATENCY);
      end if;
      clk <= '1';
      if en = '1' then
        enabled_edges := enabled_edges + 1;
      end if;
      wait for 10 ns;
      if enabled_edges >= LATENCY then
        check(enabled_edges - LATENCY);
      end if;
      clk <= '0';
    end procedure;
{%- endif %}
  begin
{%- if bench.latency > 0 %}
    for step in 0 to VECTORS + LATENCY - 2 loop
      load(step mod VECTORS);
      -- Now and then, stall for a few cycles with the wrong input.
      if step mod 5 = 2 then
        en <= '0';
        x <= not loaded(N - 1 downto 0);
        for stall in 0 to step mod 3 loop
          cycle;
        end loop;
      end if;
      en <= '1';
      x <= loaded(N - 1 downto 0);
      cycle;
    end loop;
{%- else %}
    for step in 0 to VECTORS - 1 loop
      load(step);
      x <= loaded(N - 1 downto 0);
      wait for 10 ns;
      check(step);
    end loop;
{%- endif %}
    report "PASS: " & integer'image(VECTORS) & " vectors";
    wait;
  end process;
end architecture;

