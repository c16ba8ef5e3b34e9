#lang racket
;; The peer: the level `funs` in PLT Redex, which generates programs from typing rules and runs them by rules.
;;   racket redex.rkt rate SECONDS        programs generated and evaluated a second, and their mean size
;;   racket redex.rkt hunt SEED PROGRAMS  for each bug that shows: its name, programs, seconds and size
(require redex/reduction-semantics)

;; Redex cannot generate from a rule with an ellipsis, so a function has one parameter or two.
(define-language Funs
  [e ::= integer x (prim o e e) (if e e e) (let x e e) (fun1 x t e) (fun2 x t x t e) (call1 e e) (call2 e e e)]
  [o ::= + - * / == <]
  [x ::= variable-not-otherwise-mentioned]
  [t ::= int (t -> t) (t t -> t)]
  [Γ ::= · (x t Γ)])

(define-metafunction Funs
  [(lookup x (x any_found any_rest)) any_found]
  [(lookup x (x_other any_other any_rest)) (lookup x any_rest)]
  [(lookup x ·) #f])

(define-metafunction Funs
  [(same? x x) #t]
  [(same? x_1 x_2) #f])

(define-judgment-form Funs
  #:mode (⊢ I I O)
  [(⊢ Γ integer int)]
  [(⊢ Γ x t) (where t (lookup x Γ))]
  [(⊢ Γ (prim o e_left e_right) int) (⊢ Γ e_left int) (⊢ Γ e_right int)]
  [(⊢ Γ (if e_test e_then e_else) t) (⊢ Γ e_test int) (⊢ Γ e_then t) (⊢ Γ e_else t)]
  [(⊢ Γ (let x e_init e) t) (⊢ Γ e_init t_x) (⊢ (x t_x Γ) e t)]
  [(⊢ Γ (fun1 x t_x e) (t_x -> t)) (⊢ (x t_x Γ) e t)]
  [(⊢ Γ (fun2 x_a t_a x_b t_b e) (t_a t_b -> t)) (where #f (same? x_a x_b)) (⊢ (x_b t_b (x_a t_a Γ)) e t)]
  [(⊢ Γ (call1 e e_a) t) (⊢ Γ e (t_a -> t)) (⊢ Γ e_a t_a)]
  [(⊢ Γ (call2 e e_a e_b) t) (⊢ Γ e (t_a t_b -> t)) (⊢ Γ e_a t_a) (⊢ Γ e_b t_b)])

(define (delta o m n)
  (define (truth holds) (if holds 1 0))
  (match o
    ['+ (+ m n)] ['- (- m n)] ['* (* m n)]
    ['/ (if (zero? n) 'error (quotient m n))]
    ['== (truth (= m n))] ['< (truth (< m n))]))

;; The patterns are `any` wherever they can be, which spares Redex a parse of each subterm at each step.
(define-judgment-form Funs
  #:mode (⇓ I I O)
  [(⇓ any_ρ integer integer)]
  [(⇓ any_ρ x (lookup x any_ρ))]
  [(⇓ any_ρ (prim o any_left any_right) integer)
   (⇓ any_ρ any_left integer_m) (⇓ any_ρ any_right integer_n)
   (where integer ,(delta (term o) (term integer_m) (term integer_n)))]
  [(⇓ any_ρ (if any_test any_then any_else) any_v)
   (⇓ any_ρ any_test integer) (⇓ any_ρ ,(if (zero? (term integer)) (term any_else) (term any_then)) any_v)]
  [(⇓ any_ρ (let x any_init any_e) any_v) (⇓ any_ρ any_init any_x) (⇓ (x any_x any_ρ) any_e any_v)]
  [(⇓ any_ρ (fun1 x _ any_e) (closure x any_e any_ρ))]
  [(⇓ any_ρ (fun2 x_a _ x_b _ any_e) (closure x_a x_b any_e any_ρ))]
  [(⇓ any_ρ (call1 any_f any_a) any_v)
   (⇓ any_ρ any_f (closure x any_e any_made)) (⇓ any_ρ any_a any_x) (⇓ (x any_x any_made) any_e any_v)]
  [(⇓ any_ρ (call2 any_f any_a any_b) any_v)
   (⇓ any_ρ any_f (closure x_a x_b any_e any_made)) (⇓ any_ρ any_a any_x) (⇓ any_ρ any_b any_y)
   (⇓ (x_b any_y (x_a any_x any_made)) any_e any_v)])

(define (by-the-rules program)
  (match (judgment-holds (⇓ · ,program any) any)
    [(list value) value]
    [_ 'error]))

;; Depth 3 gives programs of about 35 nodes.
(define (generate)
  (cond [(generate-term Funs #:satisfying (⊢ · e int) 3) => third]
        [else (generate)]))

(define (size program)
  (match program
    [(or (list 'prim _ parts ...) (list 'let _ parts ...) (list 'fun1 _ _ parts ...) (list 'fun2 _ _ _ _ parts ...)
         (list _ parts ...))
     (add1 (for/sum ([part parts]) (size part)))]
    [_ 1]))

;; The names are those of the same faults in impls.
(define bugs
  '(floor-division negative-is-false both-branches outermost-wins dynamic caller-shadows-closure
                   arguments-see-parameters))

(define (with-bug bug program)
  (define (has? which) (eq? bug which))
  (define (run e env depth)
    (define (here e) (run e env (add1 depth)))
    (when (> depth 500) (error "too deep"))
    (match e
      [(? number?) e]
      [(? symbol?) (second (assq e (if (has? 'outermost-wins) (reverse env) env)))]
      [(list 'prim '/ (app here m) (app here n)) #:when (has? 'floor-division) (floor (/ m n))]
      [(list 'prim o (app here m) (app here n)) (+ (delta o m n))]
      [(list 'if (app here n) then else)
       (when (has? 'both-branches) (for-each here (list then else)))
       (here (if ((if (has? 'negative-is-false) <= =) n 0) else then))]
      [(list 'let x init body) (run body (cons (list x (here init)) env) (add1 depth))]
      [(list 'fun1 x _ body) (list (list x) body env)]
      [(list 'fun2 x _ y _ body) (list (list x y) body env)]
      [(list _ (app here (list names body made)) arguments ...)
       (define frame
         (foldl (λ (x argument frame)
                  (define visible (if (has? 'arguments-see-parameters) (append frame env) env))
                  (cons (list x (run argument visible (add1 depth))) frame))
                '() names arguments))
       (define outer (cond [(has? 'dynamic) env] [(has? 'caller-shadows-closure) (append env made)] [else made]))
       (run body (append frame outer) (add1 depth))]))
  (with-handlers ([exn:fail? (const 'error)]) (run program '() 0)))

(define began (current-inexact-milliseconds))
(define (elapsed) (/ (- (current-inexact-milliseconds) began) 1000))

(define (rate seconds)
  (define sizes
    (for/list ([program (in-producer generate)] #:break (> (elapsed) seconds))
      (by-the-rules program)
      (size program)))
  (printf "~a ~a\n" (/ (length sizes) (elapsed)) (exact->inexact (/ (apply + sizes) (length sizes)))))

(define (hunt most)
  (for/fold ([hidden bugs] #:result (void)) ([count (in-range 1 (add1 most))] #:break (empty? hidden))
    (define program (generate))
    (define expected (by-the-rules program))
    (define-values (same shown) (partition (λ (bug) (equal? (with-bug bug program) expected)) hidden))
    (unless (equal? (with-bug #f program) expected) (error "the rules and the interpreter differ on" program))
    (for ([bug shown]) (printf "~a ~a ~a ~a\n" bug count (elapsed) (size program)))
    same))

(module+ main
  (match (current-command-line-arguments)
    [(vector "rate" seconds) (random-seed 1) (rate (string->number seconds))]
    [(vector "hunt" seed most) (random-seed (string->number seed)) (hunt (string->number most))]))
